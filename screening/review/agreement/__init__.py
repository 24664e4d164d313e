"""How far readers agree with each other, the model and known answers."""

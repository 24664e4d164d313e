"""Recording a programme's patients, on a screening day or from a stethoscope's files."""

"""The pages of a person at home. None needs an account, except those about the account."""

"""What theory says about a model, evaluated from the expressions in its file."""

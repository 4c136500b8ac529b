"""What the models share. Everything beside this folder is a model."""

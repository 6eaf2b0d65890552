"""The wizard in which the model and the settings are chosen."""

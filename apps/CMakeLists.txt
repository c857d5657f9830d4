# The sone program.

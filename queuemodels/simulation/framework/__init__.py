"""What the simulators share. Everything beside this folder simulates one model."""

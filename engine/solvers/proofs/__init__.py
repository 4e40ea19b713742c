"""What is certain: lower bounds, the CP-SAT model, and why no plan exists."""

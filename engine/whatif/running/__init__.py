"""Many solves side by side, within one time limit."""

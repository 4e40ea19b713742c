"""The compiled rule that plays a plan with other durations. docs/risk.md gives the rule in words."""

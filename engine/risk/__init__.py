"""Which date can be promised: a plan played many times with uncertain durations, within its resources."""

from engine.model.uncertainty import Distribution, Effect, Risk, Spread, Uncertainty
from engine.risk.comparing import OneMore, one_more_of_each, without_resources
from engine.risk.forecast import Forecast
from engine.risk.safest import Safest, safest_plan
from engine.risk.simulation import Sampling, simulate
from engine.risk.studies import Study, study

__all__ = [
    "Distribution",
    "Effect",
    "Forecast",
    "OneMore",
    "Risk",
    "Safest",
    "Sampling",
    "Spread",
    "Study",
    "Uncertainty",
    "one_more_of_each",
    "safest_plan",
    "simulate",
    "study",
    "without_resources",
]

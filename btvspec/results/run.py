"""The old place of `reporting.run`, which users' copies of the papermill notebook import."""

from ..reporting.run import *  # noqa: F403

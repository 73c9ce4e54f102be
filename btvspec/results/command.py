"""The old place of `reporting.command`, which users' copies of the papermill notebook import."""

from ..reporting.command import *  # noqa: F403

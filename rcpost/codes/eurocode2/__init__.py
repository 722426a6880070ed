"""Eurocode 2: EN 1992-1-1:2004, the draft prEN 1992-1-1:2021 and EN 1992-1-1:2023.

Modules and classes named after 2023 serve the draft too, unless it has its own. Formula numbers are those of 2023.
"""

from rcpost.codes.eurocode2.editions import Edition2004, Edition2021, Edition2023, Eurocode

EDITIONS = (Edition2023, Edition2021, Edition2004)

__all__ = ["EDITIONS", "Eurocode"]

"""What an edition says of calculated deflections: 2004, 7.4.1 and 7.4.3; 2023, 9.3.4. Lengths in mm."""

from typing import Literal

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values


class DeflectionRules(Rules):
    method_clause: str
    limit_clause: str
    #: The kind of combination whose stress sets ζ.
    cracked_by: Literal["quasi-permanent", "characteristic"]
    #: Whether what follows the partitions includes the rest of the characteristic load.
    partitions_feel_peak: bool
    #: β of ζ, for sustained or repeated load.
    beta = 0.5

    def sag(self, deflection: Values, precamber: Values, span: Values) -> Values:
        """Below the supports, where precamber counts up to span/250; or the rise above them."""
        return np.maximum(deflection - np.minimum(precamber, span / 250), -deflection)


class Deflection2004(DeflectionRules):
    method_clause, limit_clause = "7.4.3", "7.4.1"
    cracked_by, partitions_feel_peak = "quasi-permanent", False


class Deflection2023(DeflectionRules):
    method_clause, limit_clause = "9.3.4", "EN 1990:2023, Table A.1.10"
    cracked_by, partitions_feel_peak = "characteristic", True

"""A design with the bars as they were placed, which otherwise only its drawings show."""

from unittest import mock

import rcpost
from rcpost.sizing.run import size_job


def design_and_bars(*arguments):
    sized = []
    with mock.patch("rcpost.api.design.size_job", lambda *given: sized.append(size_job(*given)) or sized[0]):
        return rcpost.design(*arguments), sized[0].placed

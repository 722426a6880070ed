"""The Russian crack-width methods: SP 63.13330, which SP 52-101-2003 shares, and SNiP 2.03.01-84."""

from rcpost.codes.sp.editions import RussianCode, Snip, Sp63

EDITIONS = (Sp63, Snip)

__all__ = ["EDITIONS", "RussianCode", "Snip", "Sp63"]

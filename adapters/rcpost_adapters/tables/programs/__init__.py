"""The tables of each program. A new program is a module with a list `LAYOUTS`, named here."""

from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.programs import csi, femdesign, lira, midas, plain, rfem, robot, saf, scia, sofistik, staad

LAYOUTS: list[Layout] = [
    layout
    for module in (plain, csi, saf, midas, robot, staad, femdesign, rfem, lira, sofistik, scia)
    for layout in module.LAYOUTS
]

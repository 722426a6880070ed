"""The colours of every map. They differ in lightness or along blue and yellow, which colour-blind eyes keep."""

# Ten bands from light to dark: for a utilisation, tenths from 0 to 1.
BANDS = ("#e4eef8", "#cfe1f3", "#b6d3ec", "#99c3e4", "#78afda", "#5699cf", "#3a7fc0", "#2565ac", "#174b91", "#0e3270")
ABOVE_ONE = "#e8401c"
WITHOUT_VERDICT = "#ffd21f"
WITHOUT_VALUE = "#b4b0aa"
# For names, such as those of checks. None is near the three above.
CATEGORIES = ("#3a7fc0", "#117733", "#88ccee", "#882255", "#44aa99", "#332288", "#cc79a7", "#807020", "#222222")

"""Amounts with their units, for people to read. The page's scripts round in the same way."""


def seconds_text(seconds: float) -> str:
    """Format a time, as in "3.05 s" or "177.5 s"."""
    digits = 2 if seconds < 10 else 1
    number = f"{seconds:,.{digits}f}".rstrip("0").rstrip(".")
    return f"{number} s"


def area_text(area: float) -> str:
    """Format an area, as in "0.25 m²" or "1,424 m²"."""
    return f"{area:,.0f} m²" if area >= 100 else f"{area:.3g} m²"

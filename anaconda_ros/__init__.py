"""Steerable cameras that decide for themselves where to look (Xu and Tzoumas, CDC 2024)."""

from pkgutil import extend_path

# A checkout hides the installed package, which alone holds the generated messages: search both.
__path__ = extend_path(__path__, __name__)

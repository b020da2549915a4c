"""The generator of the manual's reference pages. Each module makes one page, as a series of Markdown blocks."""

"""Reading a PDF back."""

import io

from pypdf import PdfReader


def pages_of(content):
    """Each page's text, on one line."""
    pages = PdfReader(io.BytesIO(content), strict=True).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def text_of(content):
    return " ".join(pages_of(content))

"""Reports as PDF. Each is a `Document` of plain blocks, which `pdf.write` lays out."""

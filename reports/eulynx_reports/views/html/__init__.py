"""Makes `report.html`, and the laboratory report as a PDF from the same templates."""

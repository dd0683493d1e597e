"""Shows a record to its readers. Every view is made from the record alone, with the same bytes each time."""

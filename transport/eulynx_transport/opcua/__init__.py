"""OPC UA connections for SMI and SDI. Importing this package does not load asyncua."""

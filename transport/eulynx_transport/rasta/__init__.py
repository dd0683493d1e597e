"""RaSTA (Eu.SCI.38). `endpoint` joins the two layers without any I/O, and `driver` runs it on an event loop."""

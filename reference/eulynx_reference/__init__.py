"""A conforming light signal, with faults and legal variations to switch on."""

"""Carries bytes: RaSTA, its sockets, OPC UA connections and the clock."""

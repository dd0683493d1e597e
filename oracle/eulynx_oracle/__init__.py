"""What is right: the requirement catalogue, the state tables and the judging. No sockets."""

"""What is right: the requirement catalogue, the state tables and the judging. No sockets."""

from eulynx_model import moved

moved.install()

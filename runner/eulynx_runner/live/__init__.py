"""`run --live`: the lanes write a feed, and a process of its own makes a page of it."""

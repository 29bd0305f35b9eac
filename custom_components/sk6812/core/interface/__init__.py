"""How a host sees a strip: commands in, snapshots out, all of it plain data."""

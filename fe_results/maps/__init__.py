"""A model's values on the mesh: for `sites()`, the report and ParaView."""

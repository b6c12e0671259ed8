"""What commands exchange: tables, functions, materials, and the findings that go with them."""

"""How results are shown: the `report`, what the `kinds` of table give it, and `figures`."""

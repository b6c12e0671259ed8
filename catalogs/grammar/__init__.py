"""The keyword grammar: how a command is declared, checked and described."""

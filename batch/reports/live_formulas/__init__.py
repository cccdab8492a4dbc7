"""The sheets on which a reviewer can follow some members' working, and the factors that those formulas read."""

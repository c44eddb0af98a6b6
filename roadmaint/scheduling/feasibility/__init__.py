"""Whether any schedule keeps the rules, and if none does, which rules clash."""

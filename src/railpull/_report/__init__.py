"""Plans and yards for people: terminal, picture, printed list, workbook, JSON."""

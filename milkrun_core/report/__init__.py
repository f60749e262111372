"""Results for people: terminal tables, HTML reports and exports."""

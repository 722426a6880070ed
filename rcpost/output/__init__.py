"""Result files, reports and calculation sheets."""

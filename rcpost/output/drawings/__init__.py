"""Reinforcement plans and the bar schedule. A drawing is made once, and then written as PDF, DXF or SVG."""

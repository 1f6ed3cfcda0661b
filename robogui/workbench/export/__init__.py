"""What figures, animations and reports hold. The `ui` layer paints and writes them."""

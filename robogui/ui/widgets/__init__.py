"""Small widgets that every panel is made of, so that all look and behave alike."""

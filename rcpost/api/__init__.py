"""One typed call per command. `rcpost` exports them."""

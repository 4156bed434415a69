"""The Sparkplug B outlet: one edge node, with each station as a device."""

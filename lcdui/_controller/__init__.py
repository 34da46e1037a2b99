"""What the datasheets say, as data: instructions, chips, geometry and modules. No I/O."""

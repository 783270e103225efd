"""Models as papers and books print them: equations, and logical matrices."""

"""Where closing fingers meet a surface: an observed one, or a whole one."""

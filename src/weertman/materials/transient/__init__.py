"""A dislocation that accelerates. The units inside are b, the lowest sonic speed and the ideal strength."""

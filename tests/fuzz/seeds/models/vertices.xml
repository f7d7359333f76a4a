<model><vertex x="1" y=' -2.5' z="3e1"/><vertex x="0"/></model>

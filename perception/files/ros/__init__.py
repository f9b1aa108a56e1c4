"""ROS bags, and the sensor messages in them."""

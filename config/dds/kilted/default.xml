<?xml version="1.0" encoding="UTF-8"?>
<!-- Repairs a lost sample within 0.1 s, where Fast DDS would wait 3 s. Discovery is left to ROS. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <data_writer profile_name="quick_repair" is_default_profile="true">
      <times><heartbeat_period><sec>0</sec><nanosec>100000000</nanosec></heartbeat_period></times>
    </data_writer>
  </profiles>
</dds>

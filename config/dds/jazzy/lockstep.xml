<?xml version="1.0" encoding="UTF-8"?>
<!-- For lockstep by requests on localhost, where hardly anything is lost. A writer sends one heartbeat a
     second, instead of one with every other sample. Discovery is left to ROS. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <data_writer profile_name="few_heartbeats" is_default_profile="true">
      <qos><disable_heartbeat_piggyback>true</disable_heartbeat_piggyback></qos>
      <times><heartbeatPeriod><sec>1</sec><nanosec>0</nanosec></heartbeatPeriod></times>
    </data_writer>
  </profiles>
</dds>

<?xml version="1.0" encoding="UTF-8"?>
<!-- A network with no multicast. Put every host of the fleet in place of the two addresses below.
     Each host may run up to 6 ROS processes.
     Use it with ROS_AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <transport_descriptors>
      <transport_descriptor>
        <transport_id>udp</transport_id>
        <type>UDPv4</type>
        <non_blocking_send>true</non_blocking_send>
        <maxInitialPeersRange>6</maxInitialPeersRange>
      </transport_descriptor>
    </transport_descriptors>
    <participant profile_name="no_multicast" is_default_profile="true">
      <rtps>
        <userTransports><transport_id>udp</transport_id></userTransports>
        <useBuiltinTransports>false</useBuiltinTransports>
        <builtin>
          <metatrafficUnicastLocatorList><locator><udpv4/></locator></metatrafficUnicastLocatorList>
          <initialPeersList>
            <locator><udpv4><address>192.0.2.1</address></udpv4></locator>
            <locator><udpv4><address>192.0.2.2</address></udpv4></locator>
          </initialPeersList>
        </builtin>
      </rtps>
    </participant>
    <data_writer profile_name="quick_repair" is_default_profile="true">
      <times><heartbeat_period><sec>0</sec><nanosec>100000000</nanosec></heartbeat_period></times>
    </data_writer>
  </profiles>
</dds>

<?xml version="1.0" encoding="UTF-8"?>
<!-- As default.xml, with a fifth of its idle traffic: a host announces itself every 15 s, and not every 3.
     A new host that misses another's single reply can take that long to discover it. Hosts that start together
     find each other sooner, since each announces itself ten times in its first ten seconds. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <participant profile_name="quiet" is_default_profile="true">
      <rtps>
        <builtin>
          <discovery_config>
            <leaseAnnouncement><sec>15</sec></leaseAnnouncement>
            <leaseDuration><sec>60</sec></leaseDuration>
            <initialAnnouncements><count>10</count><period><sec>1</sec><nanosec>0</nanosec></period></initialAnnouncements>
          </discovery_config>
        </builtin>
      </rtps>
    </participant>
    <data_writer profile_name="quick_repair" is_default_profile="true">
      <times><heartbeatPeriod><sec>0</sec><nanosec>100000000</nanosec></heartbeatPeriod></times>
    </data_writer>
  </profiles>
</dds>

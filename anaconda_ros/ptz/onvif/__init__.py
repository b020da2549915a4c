"""ONVIF: SOAP over HTTP."""

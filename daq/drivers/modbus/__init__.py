"""Automatic thread verifiers and PLCs, over Modbus TCP or RTU."""

from daq.drivers.modbus.polling import ModbusDriver

DRIVER = ModbusDriver()

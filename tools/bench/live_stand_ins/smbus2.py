"""An I2C bus for luma under `make bench-live`: it takes as long as one at 400 kHz."""

import time

BYTE_S = 9 / 400_000


class i2c_msg:
    @staticmethod
    def write(address, data):
        return data


class SMBus:
    def __init__(self, port):
        pass

    def write_i2c_block_data(self, address, register, data):
        self.i2c_rdwr(data)

    def i2c_rdwr(self, data):
        time.sleep(len(data) * BYTE_S)

    def close(self):
        pass

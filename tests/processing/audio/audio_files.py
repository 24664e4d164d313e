"""Simulated sound, and files of it in every container."""

import io

import av
import numpy as np
import soundfile

from processing.audio import decode

# Container and codec as FFmpeg names them, and a rate that the codec takes.
COMPRESSED = [
    ("ipod", "aac", 16000),
    ("ipod", "alac", 8000),
    ("adts", "aac", 16000),
    ("webm", "libopus", 48000),
    ("ogg", "libopus", 48000),
    ("mp3", "libmp3lame", 16000),
    ("flac", "flac", 8000),
    ("matroska", "pcm_u8", 8000),
    ("asf", "wmav2", 16000),
    ("avi", "pcm_s16le", 8000),
    ("wav", "adpcm_ms", 8000),
]
# Container, encoding and byte order as libsndfile names them.
PLAIN = [
    *(("WAV", encoding, "FILE") for encoding in ("PCM_16", "PCM_U8", "PCM_24", "FLOAT", "DOUBLE")),
    ("WAV", "PCM_24", "BIG"),
    ("RF64", "PCM_32", "FILE"),
    ("W64", "PCM_16", "FILE"),
    ("AIFF", "PCM_16", "FILE"),
    ("AIFF", "PCM_16", "LITTLE"),
    ("CAF", "FLOAT", "FILE"),
    ("AU", "ULAW", "FILE"),
]


def thumps(rate_hz=2000, duration_s=2.0):
    """Bursts of 60 to 140 Hz, no two alike, so that only the right time axis matches."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    tone = np.sin(2 * np.pi * (100 * time_s + 20 * np.sin(2 * time_s)))
    return (0.5 * tone * np.exp(-(((time_s % 0.5 - 0.25) / 0.04) ** 2))).astype(np.float32)


def plain(samples, rate_hz=8000, container="WAV", encoding="PCM_16", order="FILE"):
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate_hz, encoding, order, container)
    return buffer.getvalue()


def compressed(samples, rate_hz, container, codec, *, layout="mono", tags=None, hole_s=0.0):
    """`hole_s` of time stamps is left out after the first second."""
    buffer = io.BytesIO()
    with av.open(buffer, "w", container) as media:
        media.metadata.update(tags or {})
        track = media.add_stream(codec, rate_hz, layout=layout)
        track.bit_rate = 48_000
        frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), "flt", layout)
        frame.sample_rate, frame.pts = rate_hz, 0
        for packet in track.encode(frame) + track.encode(None):
            if hole_s and packet.pts * packet.time_base >= 1:
                packet.pts = packet.dts = packet.pts + round(hole_s / packet.time_base)
            media.mux(packet)
    return buffer.getvalue()


def with_tracks(tracks, rate_hz, container="mp4", codec="aac"):
    buffer = io.BytesIO()
    with av.open(buffer, "w", container) as media:
        streams = [media.add_stream(codec, rate_hz, layout="mono") for _ in tracks]
        for stream, samples in zip(streams, tracks, strict=True):
            frame = av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
            frame.sample_rate, frame.pts = rate_hz, 0
            media.mux(stream.encode(frame) + stream.encode(None))
    return buffer.getvalue()


def silent_video():
    buffer = io.BytesIO()
    with av.open(buffer, "w", "mp4") as media:
        track = media.add_stream("mpeg4", 10, width=32, height=32)
        frame = av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8), "rgb24")
        media.mux(track.encode(frame) + track.encode(None))
    return buffer.getvalue()


def every_form(duration_s):
    forms = [plain(thumps(8000, duration_s), 8000, *form) for form in PLAIN]
    return forms + [compressed(thumps(hz, duration_s), hz, *form) for *form, hz in COMPRESSED]


def decode_bytes(folder, data, name="sound", rate_hz=2000):
    (folder / name).write_bytes(data)
    return decode(folder / name, rate_hz)


def match(samples, reference):
    """The delay, in samples, at which the two agree best, and their correlation there."""
    length = 2 * max(len(samples), len(reference))
    products = np.fft.irfft(np.fft.rfft(samples, length) * np.fft.rfft(reference, length).conj())
    best = int(products.argmax())
    scale = np.linalg.norm(samples) * np.linalg.norm(reference)
    return best if best < length / 2 else best - length, products[best] / scale

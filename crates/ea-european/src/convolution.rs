//! The damped FFT convolution.

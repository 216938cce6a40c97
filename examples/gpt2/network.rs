//! GPT-2's forward pass, for one new token of each sequence in a batch.

use std::path::Path;

use candle_core::{D, DType, Device, Error, Module, Result, Tensor};
use candle_nn::{LayerNorm, Linear, VarBuilder};

/// One token's key and value, side by side, for each layer.
pub type Memory = Vec<Tensor>;

pub struct Input<'a> {
    pub token: u32,
    /// Those of the tokens before it. Attention does not care for their order.
    pub earlier: Vec<&'a Memory>,
}

struct Block {
    attention_norm: LayerNorm,
    attention_in: Linear,
    attention_out: Linear,
    dense_norm: LayerNorm,
    dense_in: Linear,
    dense_out: Linear,
}

pub struct Network {
    pub vocabulary: usize,
    pub end_token: u32,
    width: usize,
    heads: usize,
    tokens: Tensor,
    positions: Tensor,
    blocks: Vec<Block>,
    last_norm: LayerNorm,
}

impl Network {
    pub fn read(folder: &Path) -> Result<Self> {
        let config = std::fs::read(folder.join("config.json"))?;
        let config: serde_json::Value = serde_json::from_slice(&config).map_err(Error::wrap)?;
        let number = |key: &str| {
            config[key].as_f64().ok_or_else(|| Error::Msg(format!("config.json has no {key}")))
        };
        let size = |key| number(key).map(|number| number as usize);
        let (width, vocabulary) = (size("n_embd")?, size("vocab_size")?);

        let tensors =
            candle_core::safetensors::load(folder.join("model.safetensors"), &Device::Cpu)?;
        let weights = VarBuilder::from_tensors(tensors, DType::F32, &Device::Cpu);
        let norm = |weights| candle_nn::layer_norm(width, number("layer_norm_epsilon")?, weights);
        // The file holds each matrix with its inputs first.
        let linear = |weights: VarBuilder, inputs: usize, outputs: usize| {
            let matrix = weights.get((inputs, outputs), "weight")?.t()?;
            Result::Ok(Linear::new(matrix, Some(weights.get(outputs, "bias")?)))
        };
        let block = |layer| {
            let weights = weights.pp(format!("h.{layer}"));
            Ok(Block {
                attention_norm: norm(weights.pp("ln_1"))?,
                attention_in: linear(weights.pp("attn.c_attn"), width, 3 * width)?,
                attention_out: linear(weights.pp("attn.c_proj"), width, width)?,
                dense_norm: norm(weights.pp("ln_2"))?,
                dense_in: linear(weights.pp("mlp.c_fc"), width, 4 * width)?,
                dense_out: linear(weights.pp("mlp.c_proj"), 4 * width, width)?,
            })
        };
        Ok(Self {
            vocabulary,
            end_token: size("eos_token_id")? as u32,
            width,
            heads: size("n_head")?,
            tokens: weights.get((vocabulary, width), "wte.weight")?,
            positions: weights.get((size("n_positions")?, width), "wpe.weight")?,
            blocks: (0..size("n_layer")?).map(block).collect::<Result<_>>()?,
            last_norm: norm(weights.pp("ln_f"))?,
        })
    }

    /// For each input, the logits of the next token, and the new token's memory.
    pub fn forward(&self, inputs: &[Input]) -> Result<(Vec<Vec<f32>>, Vec<Memory>)> {
        let longest = self.positions.dim(0)?;
        if inputs.iter().any(|input| input.earlier.len() >= longest) {
            candle_core::bail!("the text is longer than the model's {longest} tokens");
        }
        let embed = |input: &Input| {
            self.tokens.get(input.token as usize)? + self.positions.get(input.earlier.len())?
        };
        let mut hidden = Tensor::stack(&inputs.iter().map(embed).collect::<Result<Vec<_>>>()?, 0)?;
        let mut memories = vec![Memory::new(); inputs.len()];
        for (layer, block) in self.blocks.iter().enumerate() {
            let projected = block.attention_in.forward(&block.attention_norm.forward(&hidden)?)?;
            let mut attended = Vec::new();
            for (row, (input, memory)) in inputs.iter().zip(&mut memories).enumerate() {
                let row = projected.narrow(0, row, 1)?;
                memory.push(row.narrow(1, self.width, 2 * self.width)?.force_contiguous()?);
                let seen =
                    input.earlier.iter().copied().chain([&*memory]).map(|memory| &memory[layer]);
                let seen = Tensor::cat(&Vec::from_iter(seen), 0)?;
                attended.push(self.attend(&row.narrow(1, 0, self.width)?, &seen)?);
            }
            hidden = (block.attention_out.forward(&Tensor::cat(&attended, 0)?)? + hidden)?;
            let inner = block.dense_in.forward(&block.dense_norm.forward(&hidden)?)?.gelu()?;
            hidden = (block.dense_out.forward(&inner)? + hidden)?;
        }
        let logits = self.last_norm.forward(&hidden)?.matmul(&self.tokens.t()?)?;
        Ok((logits.to_vec2()?, memories))
    }

    /// One query against the keys and values in the rows of `seen`.
    fn attend(&self, query: &Tensor, seen: &Tensor) -> Result<Tensor> {
        let depth = self.width / self.heads;
        let seen = seen.reshape(((), 2 * self.heads, depth))?.transpose(0, 1)?.contiguous()?;
        let (keys, values) =
            (seen.narrow(0, 0, self.heads)?, seen.narrow(0, self.heads, self.heads)?);
        let scores = query.reshape((self.heads, 1, depth))?.matmul(&keys.t()?)?;
        let shares = candle_nn::ops::softmax(&(scores / (depth as f64).sqrt())?, D::Minus1)?;
        shares.matmul(&values)?.reshape((1, self.width))
    }
}

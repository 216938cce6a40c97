//! `lazyfst replace`.

use std::ffi::OsString;

use crate::cli::frame::*;

#[derive(clap::Args)]
pub struct Arguments {
    /// The root machine and its label, each rule's machine and its label, and the file to write
    #[arg(value_names = ["FST", "LABEL"], required = true, num_args = 2..)]
    words: Vec<OsString>,
    /// Which labels of a call stay on the arc that enters the rule
    #[arg(long, value_enum, default_value_t = Tapes::Input)]
    call_arc_labeling: Tapes,
    /// Which tapes of the arc that leaves a rule hold --return_label
    #[arg(long, value_enum, default_value_t = Tapes::Neither)]
    return_arc_labeling: Tapes,
    /// The label of the arc that leaves a rule
    #[arg(long, default_value = "0")]
    return_label: String,
    /// Enter and leave rules by ε arcs, whatever the other flags say
    #[arg(long)]
    epsilon_on_replace: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Tapes {
    Input,
    Output,
    Both,
    Neither,
}

impl Arguments {
    pub fn run(&self, env: &Env) -> Outcome {
        with_fst!(env.read(&self.words[0].clone().into())?, |root| self.expand(root, env))
    }

    fn expand<W: FileWeight>(&self, root: Machine<W>, env: &Env) -> Outcome {
        let pairs = self.words.chunks_exact(2);
        let output = pairs.remainder().first().cloned().map(Output::from).unwrap_or_default();
        let mut machines = vec![root];
        for pair in pairs.clone().skip(1) {
            let file = Input::from(pair[0].clone());
            machines.push(env.read(&file)?.into_typed().map_err(|error| error.in_file(&file))?);
        }
        let label = |pair: &[OsString]| {
            parse_label(&pair[1].to_string_lossy())?
                .ok_or_else(|| refuse("0 is ε, and names no rule"))
        };
        let labels = pairs.map(label).collect::<Result<Vec<_>>>()?;

        let holds =
            |tapes, tape| !self.epsilon_on_replace && (tapes == tape || tapes == Tapes::Both);
        let (calls, returns) = (self.call_arc_labeling, self.return_arc_labeling);
        let return_label = parse_label(&self.return_label)?;
        let on_return = |tape| return_label.filter(|_| holds(returns, tape));
        let expanded = (&machines[0])
            .replace(labels.into_iter().zip(&machines))
            .keep_call_labels(holds(calls, Tapes::Input), holds(calls, Tapes::Output))
            .return_labels(on_return(Tapes::Input), on_return(Tapes::Output));
        env.write(&output, expanded.collect()?)
    }
}

//! `--json`: diagnostics and reflection for other programs. Fields may be added, and none is taken away.

use quadrille_glsl::hir::{Global, Interpolation, Module, Storage, Type};
use quadrille_glsl::program::{Uniform, UniformPlace};
use quadrille_glsl::{Diagnostics, Label, Program, Stages};
use serde_json::{Value, json};

use super::{Checked, Linked, Refusal, file_of};

pub fn report(is_valid: bool, files: &[Checked], program: Option<&Linked>) -> Value {
    let program = program.map(|linked| match linked {
        Ok(program) => json!({ "valid": true, "diagnostics": [], "reflection": linked_reflection(program) }),
        Err(refusal) => json!({ "valid": false, "diagnostics": refused(refusal, files), "reflection": null }),
    });
    json!({ "valid": is_valid, "files": files.iter().map(file).collect::<Value>(), "program": program })
}

fn file(file: &Checked) -> Value {
    let (shader, alone) = (file.shader.as_ref().ok(), std::slice::from_ref(file));
    let warnings = shader.into_iter().flat_map(|shader| diagnostics(shader.warnings(), alone));
    let errors = file.refusal().into_iter().flat_map(|refusal| refused(refusal, alone));
    json!({
        "file": file.name,
        "valid": file.refusal().is_none(),
        "stage": shader.map(|shader| shader.stage().to_string()),
        "version": shader.map(|shader| shader.version().number()),
        "es": shader.map(|shader| shader.version().is_es()),
        "diagnostics": warnings.chain(errors).collect::<Value>(),
        "reflection": shader.map(|shader| declarations(shader.module())),
        "emitted": file.emitted.as_ref().and_then(|emitted| emitted.as_ref().ok()),
    })
}

fn refused(refusal: &Refusal, files: &[Checked]) -> Vec<Value> {
    match refusal {
        Refusal::Diagnosed(list) => diagnostics(list, files),
        Refusal::Other(error) => vec![json!({
            "severity": "error",
            "message": format!("{error:#}"),
            "file": null, "line": null, "column": null,
            "labels": [],
            "notes": [],
        })],
    }
}

fn diagnostics(list: &Diagnostics, files: &[Checked]) -> Vec<Value> {
    let label = |label: &Label| {
        let (start, end) = (list.position(label), list.end_position(label));
        json!({
            "file": list.included_file(label).unwrap_or(file_of(files, start.stage)),
            "line": start.line, "column": start.column,
            "end_line": end.line, "end_column": end.column,
            "message": label.message,
        })
    };
    let each = list.iter().map(|diagnostic| {
        let labels: Value = diagnostic.labels.iter().map(label).collect();
        json!({
            "severity": diagnostic.severity.to_string(),
            "message": diagnostic.message,
            "file": labels[0]["file"], "line": labels[0]["line"], "column": labels[0]["column"],
            "labels": labels,
            "notes": diagnostic.notes,
        })
    });
    each.collect()
}

/// The interface that one shader declares.
fn declarations(module: &Module) -> Value {
    let declared = |global: &Global| {
        let (element, length) = module.types.split_array(global.ty);
        let members = match element {
            Type::Struct(id) if global.is_block => module.types[id]
                .fields
                .iter()
                .map(|field| {
                    let (element, length) = module.types.split_array(field.ty);
                    json!({ "name": field.name, "type": module.types.name(element), "length": length })
                })
                .collect(),
            _ => Value::Null,
        };
        json!({
            "name": global.name,
            "type": module.types.name(element),
            "length": length,
            "location": global.location,
            "active": global.active,
            "members": members,
        })
    };
    let of = |storage| -> Value {
        module
            .globals
            .iter()
            .filter(|(_, global)| global.storage == storage)
            .map(|(_, global)| declared(global))
            .collect()
    };
    json!({ "inputs": of(Storage::Input), "outputs": of(Storage::Output), "uniforms": of(Storage::Uniform),
        "storage_blocks": of(Storage::Buffer), "workgroup_size": module.workgroup_size })
}

fn linked_reflection(program: &Program) -> Value {
    let attributes = program.attributes.iter().map(|attribute| {
        json!({ "name": attribute.name, "type": attribute.ty.to_string(), "length": attribute.array_length, "location": attribute.location })
    });
    let blocks = program
        .blocks
        .iter()
        .map(|block| json!({ "name": block.name, "size": block.size, "stages": stages(block.stages) }));
    let storage_blocks = program
        .storage_blocks
        .iter()
        .map(|block| json!({ "name": block.name, "size": block.size, "stages": stages(block.stages) }));
    let varyings = program.varyings.iter().map(|varying| {
        let interpolation = match program.slots[varying.slot as usize].interpolation {
            Interpolation::Smooth => "smooth",
            Interpolation::Flat => "flat",
            Interpolation::NoPerspective => "noperspective",
        };
        json!({ "name": varying.name, "type": varying.ty.to_string(), "length": varying.array_length, "interpolation": interpolation })
    });
    let outputs = program.outputs.iter().map(|output| {
        json!({ "name": output.name, "type": output.ty.to_string(), "length": output.array_length, "location": output.location })
    });
    json!({
        "attributes": attributes.collect::<Value>(),
        "uniforms": program.uniforms.iter().map(uniform).collect::<Value>(),
        "blocks": blocks.collect::<Value>(),
        "storage_blocks": storage_blocks.collect::<Value>(),
        "workgroup_size": program.workgroup_size(),
        "varyings": varyings.collect::<Value>(),
        "outputs": outputs.collect::<Value>(),
    })
}

fn uniform(uniform: &Uniform) -> Value {
    let block = match uniform.place {
        UniformPlace::Block { block, offset, array_stride, matrix_stride, row_major } => json!({
            "index": block, "offset": offset, "array_stride": array_stride, "matrix_stride": matrix_stride, "row_major": row_major,
        }),
        _ => Value::Null,
    };
    json!({
        "name": uniform.name,
        "type": uniform.ty.to_string(),
        "length": uniform.array_length,
        "stages": stages(uniform.stages),
        "block": block,
    })
}

fn stages(set: Stages) -> Value {
    set.members().map(|stage| stage.to_string()).collect()
}
